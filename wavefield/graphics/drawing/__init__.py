"""Pictures as plain arrays, and the OpenGL that draws them."""

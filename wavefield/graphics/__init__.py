"""Views, the window, offscreen frames and video. vispy is imported only when something is drawn."""

"""What is applied to a sea once its components are made: a current, a tile, second order and a design crest."""

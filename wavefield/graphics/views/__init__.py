"""What each view shows of a sea."""

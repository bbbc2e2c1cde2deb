"""The n-fold method for any program whose bricks can be listed: relaxation, augmentation and branching."""

"""The Passes tab: the strides of all of a visit's walks, overlaid before they are averaged."""

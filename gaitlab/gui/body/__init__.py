"""What the window asks for the body model: the lab's settings, and the places of unknown markers."""

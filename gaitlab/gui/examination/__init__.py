"""The Examination tab, with the dialogs for the treatments and for the lab's own form."""

"""Study files: finding, validating and varying them."""

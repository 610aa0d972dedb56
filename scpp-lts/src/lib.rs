//! Exploration, reduction, comparison and checking of scpp models.

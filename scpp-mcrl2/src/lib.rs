//! mCRL2 specifications for scpp systems.

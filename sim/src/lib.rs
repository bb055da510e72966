//! The game: a pure function of a set-up and its orders.

//! The client as a front end uses it, in virtual time.

mod controls;
mod rooms;
mod screen;
mod table;

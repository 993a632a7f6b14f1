"""The library function behind each rule."""

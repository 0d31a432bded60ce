"""The Shiny module that serves a topic or a tour to one visitor."""

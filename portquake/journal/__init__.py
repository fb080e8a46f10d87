"""What can be written in the journal: a module a subject, with each kind's class, fold and words."""

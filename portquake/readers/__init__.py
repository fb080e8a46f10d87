"""One module a format. Each turns a file into traces, readings or rows, or says why it cannot."""

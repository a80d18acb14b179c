"""From a seller's file to a `Log`, and from later tables to customers that are read alike."""

"""Body codes: once the rows are in order, each repairs what follows the prefixes."""

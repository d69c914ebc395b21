"""From a file to named columns with units: `rows` or `workbooks`, then `layout`, then `table`."""

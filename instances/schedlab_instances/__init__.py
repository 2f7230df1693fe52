"""What a problem is: data types, file formats, generators, the checker and the benchmark catalogue.

Each folder imports only those before it: `model`, `files`, `tables`, `problems`, `catalogue`.
The modules beside them are the front doors, and no folder imports those.
"""

from schedlab_instances.former_paths import keep_former_paths

keep_former_paths()

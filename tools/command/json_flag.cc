#include "tools/command/json_flag.h"

DEFINE_bool(json, false, "prints JSON");

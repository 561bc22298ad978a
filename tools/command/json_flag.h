#pragma once

#include <gflags/gflags.h>

DECLARE_bool(json);

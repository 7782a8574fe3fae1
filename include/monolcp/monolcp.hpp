#pragma once

#include "monolcp/check.hpp"
#include "monolcp/solve.hpp"

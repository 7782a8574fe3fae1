#pragma once

#include "monolcp/solve.hpp"

#pragma once

#include "monolcp/check.hpp"
#include "monolcp/qp.hpp"
#include "monolcp/solve.hpp"

// The whole C++ interface of francis.
#pragma once

#include "francis/batch.hpp"
#include "francis/check.hpp"
#include "francis/eig.hpp"
#include "francis/equations.hpp"
#include "francis/error.hpp"
#include "francis/matrix.hpp"
#include "francis/options.hpp"
#include "francis/pencil.hpp"
#include "francis/print.hpp"
#include "francis/reorder.hpp"
#include "francis/schur.hpp"
#include "francis/system.hpp"

// Requite for C++17: picks each short list so that a two-sided platform gets the most mutual matches.
//
// Every failure throws requite::Error. Any thread may call any method of an Engine, SnapshotReader,
// Oracle, Market or Plan, close() included; only moving and destroying one need the caller's own care.
// requite.h documents each call and field in full, under the same names.
#pragma once

#include "requite/engine.hpp"
#include "requite/market.hpp"
#include "requite/oracle.hpp"

// One process runs all the tests, so the module is compiled once.

import "./grammars.js";
import "./manual.js";
import "./queries.js";
import "./trees.js";

// This file keeps the go command out of node_modules.
module nodetools

go 1.26

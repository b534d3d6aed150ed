// Command eval is "surfmove eval" as a program of its own.
package main

import "github.com/surfmove/surfmove/internal/app/cli"

func main() { cli.Main("eval") }

// Command gen is "surfmove gen" as a program of its own.
package main

import "github.com/surfmove/surfmove/internal/app/cli"

func main() { cli.Main("gen") }

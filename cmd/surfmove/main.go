// Command surfmove holds every command of the toolchain.
package main

import "github.com/surfmove/surfmove/internal/cli"

func main() { cli.Main() }

// Command surfmove holds every command of the toolchain.
package main

import "github.com/surfmove/surfmove/internal/app/cli"

func main() { cli.Main() }

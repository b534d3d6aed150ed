//go:build linux

// Init is the first process of the guest. It runs each test program, says how it ended, and stops the machine.
package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"golang.org/x/sys/unix"
)

func main() {
	programs, _ := filepath.Glob("/*.test")
	for _, program := range programs {
		fmt.Println("guest: running", program)
		// The host tests the other levels.
		cmd := exec.Command(program, "-test.v", "-test.short", "-test.skip=/^(portable|avx2)$")
		cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
		err := cmd.Run()
		if err != nil {
			fmt.Println("guest: failed:", err)
		} else {
			fmt.Println("guest: passed")
		}
	}
	// Wait until the serial port has sent everything. If either call fails, init ends and Linux panics, which stops it too.
	_ = unix.IoctlSetInt(unix.Stdout, unix.TCSBRK, 1)
	_ = unix.Reboot(unix.LINUX_REBOOT_CMD_RESTART)
}

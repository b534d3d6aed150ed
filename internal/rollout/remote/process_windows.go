package remote

import (
	"os/exec"
	"strconv"
	"syscall"
)

// shell passes the line as it is, since cmd.exe does not follow Go's quoting.
func shell(command string) *exec.Cmd {
	cmd := exec.Command("cmd.exe")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /S /C "` + command + `"`, CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
	return cmd
}

func killTree(cmd *exec.Cmd) {
	// Once the process has been waited for, its number may be another's.
	_ = cmd.Process.WithHandle(func(uintptr) {
		_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(cmd.Process.Pid)).Run()
	})
	_ = cmd.Process.Kill()
}

//go:build !windows

package atomicfile

import (
	"errors"
	"os"
	"syscall"
)

// heldBySystem finds an immutable or append-only file. One that is merely read-only gives EACCES, and can be replaced.
func heldBySystem(path string) string {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close()
	} else if errors.Is(err, syscall.EPERM) {
		return "it is locked against change; unlock it"
	}
	return ""
}

//go:build (amd64 || arm64) && !noclp

package clp

import (
	"fmt"
	"os/exec"
	"path/filepath"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/windows"
)

func libraryNames() []string { return []string{"libClp-1.dll", "libClp-0.dll", "Clp.dll"} }

func bind(name string, calls map[string]any) error {
	// Unlike the system's own search, this never takes a library from the current folder.
	path, err := exec.LookPath(name)
	if err != nil {
		return err
	}
	if path, err = filepath.Abs(path); err != nil {
		return err
	}
	handle, err := windows.LoadLibraryEx(path, 0, windows.LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR|windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for symbol, call := range calls {
		address, err := windows.GetProcAddress(handle, symbol)
		if err != nil {
			return fmt.Errorf("%s: %s: %w", path, symbol, err)
		}
		purego.RegisterFunc(call, address)
	}
	return nil
}

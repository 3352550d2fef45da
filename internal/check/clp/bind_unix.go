//go:build (linux || darwin) && (amd64 || arm64) && !noclp

package clp

import (
	"runtime"

	"github.com/ebitengine/purego"
)

func libraryNames() []string {
	if runtime.GOOS == "darwin" {
		return []string{"/opt/homebrew/lib/libClp.dylib", "/usr/local/lib/libClp.dylib", "/opt/local/lib/libClp.dylib"}
	}
	return []string{"libClp.so.1", "libClp.so.0", "libClp.so"}
}

func bind(name string, calls map[string]any) error {
	handle, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return err
	}
	for symbol, call := range calls {
		address, err := purego.Dlsym(handle, symbol)
		if err != nil {
			return err
		}
		purego.RegisterFunc(call, address)
	}
	return nil
}

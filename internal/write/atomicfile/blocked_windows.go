package atomicfile

import (
	"errors"

	"golang.org/x/sys/windows"
)

// heldBySystem asks for the access that a rename needs.
func heldBySystem(path string) string {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return ""
	}
	const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	handle, err := windows.CreateFile(name, windows.DELETE, shareAll, nil, windows.OPEN_EXISTING, windows.FILE_ATTRIBUTE_NORMAL, 0)
	switch {
	case err == nil:
		_ = windows.CloseHandle(handle)
	case errors.Is(err, windows.ERROR_SHARING_VIOLATION):
		return "it is open in another program, such as Excel; close it"
	case errors.Is(err, windows.ERROR_ACCESS_DENIED):
		return "access is denied; change its permissions"
	}
	return ""
}

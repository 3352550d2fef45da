package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/gofrs/flock"
)

const (
	lockFile = ".pitplan.lock"
	leaseDir = ".pitplan.busy"
	// lockTries ends the wait for a folder that has gone for good.
	lockTries = 1000

	// A lease is renewed often enough, and lapses late enough, for the minute that NFS may cache its time.
	leaseRenewal = 5 * time.Second
	leaseLife    = 90 * time.Second
	leasePoll    = 20 * time.Millisecond
)

// takeLock is a variable so that tests can stand in for a file system without locks.
var takeLock = (*flock.Flock).Lock

// lock waits until no other run writes in the folder. Native says that the system holds the lock, and so frees it after a kill.
func lock(dir string) (unlock func(), native bool, err error) {
	path := filepath.Join(dir, lockFile)
	for tries := 1; ; tries++ {
		// NFS locks only a file that is open for writing.
		file := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		err := takeLock(file)
		if errors.Is(err, fs.ErrPermission) && exists(path) { // another user's
			file = flock.New(path, flock.SetFlag(os.O_RDONLY))
			err = takeLock(file)
		}
		if errors.Is(err, fs.ErrNotExist) && tries < lockTries {
			continue // the folder was exchanged, or the file removed, on the way to it
		}
		if err != nil {
			release, err := lease(filepath.Join(dir, leaseDir))
			return func() { _ = os.Remove(path); release() }, false, err
		}
		// The last holder removes the file, and a lock on a removed file keeps nobody out.
		held, err := file.Stat()
		if err != nil {
			_ = file.Unlock()
			return nil, false, err
		}
		if named, err := os.Stat(path); err == nil && os.SameFile(held, named) {
			return func() { release(file) }, true, nil
		}
		_ = file.Unlock()
	}
}

func release(file *flock.Flock) {
	if runtime.GOOS == "windows" { // which removes no file that anyone has open
		_ = file.Unlock()
	}
	_ = os.Remove(file.Path())
	_ = file.Unlock()
}

// lease stands in for a lock where there are none: only one process can make a folder, and it shows that it lives by touching it.
func lease(path string) (release func(), err error) {
	for {
		if err = os.Mkdir(path, 0o777); err == nil {
			break
		} else if !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
		if untouchedFor(path, leaseLife) {
			if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return nil, err
			}
		}
		time.Sleep(leasePoll)
	}
	done := make(chan struct{})
	go func() {
		for tick := time.Tick(leaseRenewal); ; {
			select {
			case now := <-tick:
				_ = os.Chtimes(path, now, now)
			case <-done:
				return
			}
		}
	}()
	return func() {
		close(done)
		_ = os.Remove(path)
	}, nil
}

package atomicfile

import (
	"os"

	"github.com/pitplan/pitplan/internal/traffic"
)

// eagerBytes is how much gathers before it is sent to the disk. The last sync of a 9 MB file waited 14 ms without this.
const eagerBytes = 1 << 20

// eagerFile has the disk work while the rest of a file is made, so that little is left to sync.
type eagerFile struct {
	file          *os.File
	sent, written int64
}

func (f *eagerFile) Write(data []byte) (int, error) {
	n, err := f.file.Write(data)
	traffic.Written.Add(int64(n))
	if f.written += int64(n); f.written-f.sent >= eagerBytes {
		// A page that is on its way to the disk may hold up the next write to it.
		size := (f.written - f.sent) / eagerBytes * eagerBytes
		startWriteback(f.file, f.sent, size)
		f.sent += size
	}
	return n, err
}

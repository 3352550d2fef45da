// Package traffic counts the bytes that the process reads and writes, so that a long read or write can show its progress.
// No result depends on the counts.
package traffic

import "sync/atomic"

// Read counts the text of inputs, once unpacked, and Written the bytes of outputs.
var Read, Written atomic.Int64

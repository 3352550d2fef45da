//go:build !linux

package atomicfile

// Windows cannot exchange folders. macOS can, but does not tell whose working directory would be left behind.

func exchangeFolder(_, _ string, _ []string) (done bool) { return false }

func clearExchanges(string) {}

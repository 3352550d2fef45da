// Package seeded fixes the seed of the property tests that import it, so that
// they repeat exactly. The -rapid.seed flag still chooses another.
package seeded

import (
	"flag"

	_ "pgregory.net/rapid" // it defines the flag
)

func init() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

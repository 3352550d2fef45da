package config

import (
	"encoding/json"
	"sync"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/read/minelib"
)

// Cache lets several loads read each model file once, as long as they ask for
// the same columns and read it the same way. The zero value is ready, and
// goroutines may share it. It keeps every model for as long as it lives, and
// does not notice changes to the files.
type Cache struct {
	instances memo[*minelib.Instance]
	sites     memo[located]
	surveys   memo[*blockmodel.Survey]
	models    memo[*blockmodel.Model]
	blocks    memo[*economics.Blocks]
}

// memo computes a value once for each key, and makes others who ask wait for it.
type memo[T any] struct{ results sync.Map }

// get compares keys by their JSON, which follows pointers and sorts maps.
func (m *memo[T]) get(key any, compute func() (T, error)) (T, error) {
	text, err := json.Marshal(key)
	if err != nil {
		return compute()
	}
	result, _ := m.results.LoadOrStore(string(text), sync.OnceValues(compute))
	return result.(func() (T, error))()
}

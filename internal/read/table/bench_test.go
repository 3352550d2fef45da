package table

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
)

// BenchmarkReadCSV reads every column. Its two sizes show that time and memory
// grow in step with the rows.
func BenchmarkReadCSV(b *testing.B) {
	for _, count := range []int{300_000, 3_000_000} {
		b.Run(fmt.Sprint(count, " rows"), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 1))
			text := []byte("x,y,z,density,cu,au,rock\n")
			for row := range count {
				for i, x := range []float64{
					451205 + 10*float64(row%200), 7210405 + 10*float64(row/200%200), 2.5 + 5*float64(row/40000),
					2.5 + random.Float64()/3, random.ExpFloat64() / 4, random.ExpFloat64(),
				} {
					text = append(strconv.AppendFloat(text, x, 'f', 1+3*(i/3), 64), ',')
				}
				text = append(text, []string{"oxide\n", "fresh\n", "waste\n"}[row/70%3]...)
			}
			path := save(b, string(text))
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if t, err := readAll(path, Options{}); err != nil || t.Rows != count {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkReadValues(b *testing.B) {
	const count = 3_000_000
	var text []byte
	for i := range count {
		text = append(strconv.AppendInt(text, int64(i/500%7*900-1375), 10), '\n')
	}
	path := save(b, string(text))
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := readValues(path, count); err != nil {
			b.Fatal(err)
		}
	}
}

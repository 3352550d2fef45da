package table

import (
	"errors"
	"io"
	"math"
	"math/big"
	"os"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/pitplan/pitplan/internal/fault"
)

const parquetFormat = "Parquet"

// parquetTable is an open Parquet file. Its "lines" are row numbers.
type parquetTable struct {
	*File
	file    *os.File
	parquet *parquet.File
	leaves  []parquet.LeafColumn
}

func openParquet(f *File) (p *parquetTable, err error) {
	file, err := os.Open(f.Path)
	if err != nil {
		return nil, fault.Unreadable(f.Path, err)
	}
	p = &parquetTable{File: f, file: file}
	if err := p.readSchema(); err != nil {
		_ = file.Close()
		return nil, err
	}
	return p, nil
}

func (p *parquetTable) close() error { return p.file.Close() }

func (p *parquetTable) readSchema() (err error) {
	defer p.guard(&err)
	info, err := p.file.Stat()
	if err != nil {
		return fault.Unreadable(p.Path, err)
	}
	p.parquet, err = parquet.OpenFile(p.file, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return p.damaged("Parquet", err)
	}
	var names []string
	for _, path := range p.parquet.Schema().Columns() {
		if leaf, found := p.parquet.Schema().Lookup(path...); found && leaf.MaxRepetitionLevel == 0 {
			names, p.leaves = append(names, strings.Join(path, ".")), append(p.leaves, leaf)
		}
	}
	p.Format = parquetFormat
	p.setNames(names)
	return p.checkRows(p.parquet.NumRows())
}

func (p *parquetTable) read(wanted []Want) (t *Table, err error) {
	defer p.guard(&err)
	b := newBuilder(p.File, wanted)
	b.Rows, b.runs = int(p.parquet.NumRows()), []run{{0, 1}}
	if p.head {
		b.Rows = min(b.Rows, headRows)
	}
	for i, want := range wanted {
		leaf, column := p.leaves[want.Index], &b.Columns[i]
		scale, unsigned, noted := 0, false, false
		if logical := leaf.Node.Type().LogicalType(); logical != nil {
			if decimal, ok := logical.Value.(*format.DecimalType); ok {
				scale = int(decimal.Scale) + 1
			}
			if integer, ok := logical.Value.(*format.IntType); ok {
				unsigned = !integer.IsSigned
			}
		}
		err := p.eachValue(leaf, func(v parquet.Value) error {
			x, text := decode(v, scale)
			if digits := wideInteger(v, x, scale, unsigned); digits != nil && p.options.Heeds(Types) {
				// Ids are read leniently, and no certificate depends on them.
				if !noted && !want.Lenient && (want.Text || x < 0 && unsigned) {
					noted = true
					p.notef("column %q holds integers such as %s, which are read in full; %s", column.Name, digits, Types.Restore())
				}
				if x, _ = digits.Float64(); want.Text {
					text = digits.Append(nil, 10)
				}
			}
			if want.Text {
				if text == nil && !math.IsNaN(x) {
					text = strconv.AppendFloat(nil, x, 'f', -1, 64)
				}
				column.Codes = append(column.Codes, b.texts[i].code(string(text)))
				return nil
			}
			if text != nil {
				var ok bool
				if x, ok = Number(string(text)); !ok && want.Lenient {
					b.texts[i].add(text)
				} else if !ok || strings.Contains(string(text), ",") {
					return p.notNumber(len(column.Numbers)+1, want.Index, string(text))
				}
			}
			column.Numbers = append(column.Numbers, finite(x))
			return nil
		})
		if err != nil {
			return nil, err
		}
		if max(len(column.Numbers), len(column.Codes)) != b.Rows {
			return nil, p.damaged("Parquet", errors.New("its columns differ in length"))
		}
	}
	return &b.Table, nil
}

// decode returns a value as a number, or else as text. places is one more than
// the scale of a decimal column, and 0 for any other.
func decode(v parquet.Value, places int) (float64, []byte) {
	var x float64
	switch kind := v.Kind(); {
	case v.IsNull():
		return math.NaN(), nil
	case kind == parquet.Double:
		return v.Double(), nil
	case kind == parquet.Float:
		// By way of its shortest decimal, so that 2.7 stays 2.7.
		var buffer [32]byte
		x, _ = strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], float64(v.Float()), 'e', -1, 32)), 64)
	case kind == parquet.Int32:
		x = float64(v.Int32())
	case kind == parquet.Int64:
		x = float64(v.Int64())
	case kind == parquet.Boolean:
		if v.Boolean() {
			x = 1
		}
	case places == 0:
		return math.NaN(), []byte(strings.TrimSpace(string(v.ByteArray())))
	default: // a decimal in two's complement
		x, _ = signedBytes(v.ByteArray()).Float64()
	}
	return x / math.Pow10(max(places-1, 0)), nil
}

func signedBytes(bytes []byte) *big.Int {
	digits := new(big.Int).SetBytes(bytes)
	if bits := 8 * len(bytes); bits > 0 && digits.Bit(bits-1) == 1 {
		digits.Sub(digits, new(big.Int).Lsh(big.NewInt(1), uint(bits)))
	}
	return digits
}

// wideInteger returns the integer that decode gave as x, if x has lost its sign
// or may have lost digits, and otherwise nil.
func wideInteger(v parquet.Value, x float64, places int, unsigned bool) *big.Int {
	switch kind := v.Kind(); {
	case unsigned && x < 0 && kind == parquet.Int32:
		return big.NewInt(int64(v.Uint32()))
	case unsigned && x < 0:
		return new(big.Int).SetUint64(v.Uint64())
	case !IsWide(x) || places > 1:
		return nil
	case kind == parquet.Int64:
		return big.NewInt(v.Int64())
	case places == 1:
		return signedBytes(v.ByteArray())
	}
	return nil
}

func (p *parquetTable) eachValue(leaf parquet.LeafColumn, visit func(parquet.Value) error) error {
	values, visited := make([]parquet.Value, 1024), int64(0)
	for _, group := range p.parquet.RowGroups() {
		reader := parquet.NewColumnChunkValueReader(group.ColumnChunks()[leaf.ColumnIndex])
		for {
			n, err := reader.ReadValues(values)
			if visited+int64(n) > p.parquet.NumRows() {
				err = errors.New("a column is longer than the table")
			}
			if err != nil && !errors.Is(err, io.EOF) {
				return errors.Join(p.damaged("Parquet", err), reader.Close())
			}
			for _, v := range values[:n] {
				err := visit(v)
				if visited++; err != nil || p.head && visited == headRows {
					return errors.Join(err, reader.Close())
				}
			}
			if err != nil || n == 0 {
				break
			}
		}
		if err := reader.Close(); err != nil {
			return p.damaged("Parquet", err)
		}
	}
	return nil
}

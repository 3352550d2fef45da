package spatial

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
)

// texts writes each point's coordinates once, to a tenth of a millimetre.
func (s Surface) texts() [][3]string {
	texts := make([][3]string, len(s.Points))
	for i, point := range s.Points {
		for k, x := range point {
			texts[i][k] = strconv.FormatFloat(math.Round(x*1e4)/1e4+0, 'f', -1, 64)
		}
	}
	return texts
}

// WriteOBJ writes the surface as one Wavefront object. The name must be one plain word.
func (s Surface) WriteOBJ(w io.Writer, name string) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "# pitplan pit surface, format 1; z points up\no %s\n", name)
	for _, point := range s.texts() {
		fmt.Fprintf(out, "v %s %s %s\n", point[0], point[1], point[2])
	}
	for _, face := range s.Faces {
		fmt.Fprintf(out, "f %d %d %d %d\n", face[0]+1, face[1]+1, face[2]+1, face[3]+1)
	}
	return out.Flush()
}

// WriteDXF writes the surface as 3DFACE entities on a layer, in the DXF of
// AutoCAD R12, which mine design packages import. The layer must be one plain word.
func (s Surface) WriteDXF(w io.Writer, layer string) error {
	out, texts := bufio.NewWriter(w), s.texts()
	fmt.Fprint(out, "999\npitplan pit surface, format 1\n0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n")
	for _, face := range s.Faces {
		fmt.Fprintf(out, "0\n3DFACE\n8\n%s\n", layer)
		for i, point := range face {
			fmt.Fprintf(out, "1%d\n%s\n2%d\n%s\n3%d\n%s\n", i, texts[point][0], i, texts[point][1], i, texts[point][2])
		}
	}
	fmt.Fprint(out, "0\nENDSEC\n0\nEOF\n")
	return out.Flush()
}

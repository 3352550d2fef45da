package surface

import "strings"

// readOBJ reads the vertices, faces and lines of a Wavefront file, with z upward.
func (r *reader) readOBJ() error {
	var d drawing
	var vertices []point
	err := scan(r.path, func(l *lines) {
		for line, ok := l.next(); ok; line, ok = l.next() {
			for strings.HasSuffix(line, `\`) {
				more, _ := l.next()
				line = line[:len(line)-1] + " " + more
			}
			line, _, _ = strings.Cut(line, "#")
			switch words := strings.Fields(line); {
			case len(words) == 0:
			case words[0] == "v" && len(words) < 4, words[0] == "f" && len(words) < 4:
				l.fail("the line has fewer than three numbers")
			case words[0] == "v":
				vertices = append(vertices, point{l.number(words[1]), l.number(words[2]), l.number(words[3])})
			case words[0] == "f":
				d.addFace(objCorners(l, words[1:], vertices)...)
			case words[0] == "l":
				d.addLine(objCorners(l, words[1:], vertices)...)
			}
		}
	})
	if err != nil {
		return err
	}
	if d.faces == nil && d.lines == nil {
		d.points = vertices
	}
	return d.finish(r)
}

// objCorners looks up vertices, which count from 1, or back from -1.
func objCorners(l *lines, words []string, vertices []point) (corners []point) {
	for _, word := range words {
		word, _, _ = strings.Cut(word, "/")
		number := l.number(word)
		if number < 0 {
			number += float64(len(vertices) + 1)
		}
		if number < 1 || number > float64(len(vertices)) {
			l.fail("there is no vertex %.40s", word)
			return nil
		}
		corners = append(corners, vertices[int(number)-1])
	}
	return corners
}

package table

// Zip archives: workbooks, projects of other programs, and one packed text file.

import (
	"archive/zip"
	"cmp"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

const zipMagic = "PK\x03\x04"

func damagedZip(name string, err error) error {
	return fault.At(name, 0, "is a damaged or incomplete zip or xlsx file (%v)", err).Fixf("copy or export it again")
}

// part returns the member with a name, whatever its letter case and slashes, or nil.
func part(archive *zip.Reader, name string) *zip.File {
	for _, member := range archive.File {
		if strings.EqualFold(strings.ReplaceAll(member.Name, `\`, "/"), name) {
			return member
		}
	}
	return nil
}

// isWorkbook tells a workbook from other archives.
func isWorkbook(name string) bool {
	archive, err := zip.OpenReader(name)
	if err != nil {
		return false
	}
	defer func() { _ = archive.Close() }()
	return part(&archive.Reader, "[Content_Types].xml") != nil && part(&archive.Reader, "xl/workbook.bin") == nil ||
		part(&archive.Reader, "xl/workbook.xml") != nil
}

// packedFile returns the one file of data in an archive.
func packedFile(name string, file *os.File) (*zip.File, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, fault.Unreadable(name, err)
	}
	archive, err := zip.NewReader(file, info.Size())
	switch {
	case err != nil:
		return nil, damagedZip(name, err)
	case part(archive, "index.json.gz") != nil, part(archive, "project.json") != nil:
		return nil, omf2.refuse(name)
	case part(archive, "xl/workbook.bin") != nil:
		return nil, binaryBook.refuse(name)
	case part(archive, "mimetype") != nil && part(archive, "content.xml") != nil:
		return nil, openDocument.refuse(name)
	}
	members := slices.DeleteFunc(slices.Clone(archive.File), isPacking)
	if len(members) != 1 {
		var names []string
		for _, member := range members {
			names = append(names, member.Name)
		}
		return nil, cmp.Or(byExtension(name, name), error(fault.At(name, 0, "is a zip archive of %d files %.200q", len(names), names[:min(len(names), 8)]).
			Fixf("unpack it, and name the one to read")))
	}
	if members[0].Flags&1 != 0 {
		return nil, fault.At(name, 0, "is a password-protected zip archive").Fixf(unpack)
	}
	return members[0], nil
}

// isPacking reports folders, and the files that systems and senders add to an archive.
func isPacking(member *zip.File) bool {
	base := strings.ToLower(path.Base(member.Name))
	return member.FileInfo().IsDir() || strings.HasPrefix(base, ".") || strings.HasPrefix(base, "readme") || base == "thumbs.db"
}

// verify checks every member against its checksum. excelize does not, and
// takes a damaged sheet to end where its XML stops making sense.
func verify(name string, archive *zip.Reader) error {
	for _, member := range archive.File {
		r, err := member.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, r)
			_ = r.Close()
		}
		if err != nil {
			return fault.At(name, 0, "is damaged: its part %q fails its checksum (%v)", member.Name, err).
				Fixf("copy or export it again; %s", Checksum.Restore())
		}
	}
	return nil
}

package outfile

import "golang.org/x/sys/windows"

func free(dir string) (int64, bool) {
	name, err := windows.UTF16PtrFromString(dir)
	if err != nil {
		return 0, false
	}
	var octets uint64
	err = windows.GetDiskFreeSpaceEx(name, &octets, nil, nil)
	return int64(octets), err == nil
}

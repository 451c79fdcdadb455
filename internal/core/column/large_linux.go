package column

import "syscall"

func adviseHuge(b []byte) {
	_ = syscall.Madvise(b, syscall.MADV_HUGEPAGE) // Only a hint: small pages work too.
}

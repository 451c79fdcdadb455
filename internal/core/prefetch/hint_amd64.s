//go:build gc && !purego

#include "textflag.h"

TEXT ·hint(SB), NOSPLIT, $0-40
	MOVQ  base+0(FP), AX
	MOVQ  stride+8(FP), DX
	MOVQ  indexes_base+16(FP), SI
	MOVQ  indexes_len+24(FP), CX
	TESTQ CX, CX
	JZ    done

next:
	MOVL       (SI), BX
	IMULQ      DX, BX
	PREFETCHT0 (AX)(BX*1)
	ADDQ       $4, SI
	DECQ       CX
	JNZ        next

done:
	RET

//go:build gc && !purego

#include "textflag.h"

// In every kernel AX is the offset in bytes of the current register of entries,
// and CX that of the last one, which may overlap the one before it.

// RELAX lowers the vector at DI to the vector at SI plus Y0, two registers a step.
#define RELAX(ADD, MIN) \
	XORQ    AX, AX               \
	LEAQ    -32(CX), DX          \
	JMP     test                 \
two:                             \
	ADD     (SI)(AX*1), Y0, Y1   \
	ADD     32(SI)(AX*1), Y0, Y2 \
	MIN     (DI)(AX*1), Y1, Y1   \
	MIN     32(DI)(AX*1), Y2, Y2 \
	VMOVDQU Y1, (DI)(AX*1)       \
	VMOVDQU Y2, 32(DI)(AX*1)     \
	ADDQ    $64, AX              \
test:                            \
	CMPQ    AX, DX               \
	JLT     two                  \
	CMPQ    AX, CX               \
	CMOVQGT CX, AX               \
	ADD     (SI)(AX*1), Y0, Y1   \
	ADD     (SI)(CX*1), Y0, Y2   \
	MIN     (DI)(AX*1), Y1, Y1   \
	MIN     (DI)(CX*1), Y2, Y2   \
	VMOVDQU Y1, (DI)(AX*1)       \
	VMOVDQU Y2, (DI)(CX*1)       \
	VZEROUPPER

// func relax32(best, onward unsafe.Pointer, count int, weight uint32)
TEXT ·relax32(SB), NOSPLIT, $0-28
	MOVQ         best+0(FP), DI
	MOVQ         onward+8(FP), SI
	MOVQ         count+16(FP), CX
	MOVL         weight+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	LEAQ         -32(CX*4), CX
	RELAX(VPADDD, VPMINUD)
	RET

// func relax64(best, onward unsafe.Pointer, count int, weight float64)
TEXT ·relax64(SB), NOSPLIT, $0-32
	MOVQ         best+0(FP), DI
	MOVQ         onward+8(FP), SI
	MOVQ         count+16(FP), CX
	VBROADCASTSD weight+24(FP), Y0
	LEAQ         -32(CX*8), CX
	RELAX(VADDPD, VMINPD)
	RET

// TRACK is RELAX, and writes Y1 to the vector at R8 wherever the one at DI falls.
#define TRACK(ADD, MIN, EQUAL) \
	XORQ      AX, AX                 \
one:                                 \
	CMPQ      AX, CX                 \
	CMOVQGT   CX, AX                 \
	VMOVDQU   (DI)(AX*1), Y2         \
	ADD       (SI)(AX*1), Y0, Y3     \
	MIN       Y2, Y3, Y3             \
	EQUAL     Y2, Y3, Y2             \
	VPBLENDVB Y2, (R8)(AX*1), Y1, Y2 \
	VMOVDQU   Y3, (DI)(AX*1)         \
	VMOVDQU   Y2, (R8)(AX*1)         \
	LEAQ      32(AX), AX             \
	JLT       one                    \
	VZEROUPPER

// func track32(best, tags, onward unsafe.Pointer, count int, weight, tag uint32)
TEXT ·track32(SB), NOSPLIT, $0-40
	MOVQ         best+0(FP), DI
	MOVQ         tags+8(FP), R8
	MOVQ         onward+16(FP), SI
	MOVQ         count+24(FP), CX
	VBROADCASTSS weight+32(FP), Y0
	VBROADCASTSS tag+36(FP), Y1
	LEAQ         -32(CX*4), CX
	TRACK(VPADDD, VPMINUD, VPCMPEQD)
	RET

// func track64(best, tags, onward unsafe.Pointer, count int, weight, tag float64)
TEXT ·track64(SB), NOSPLIT, $0-48
	MOVQ         best+0(FP), DI
	MOVQ         tags+8(FP), R8
	MOVQ         onward+16(FP), SI
	MOVQ         count+24(FP), CX
	VBROADCASTSD weight+32(FP), Y0
	VBROADCASTSD tag+40(FP), Y1
	LEAQ         -32(CX*8), CX
	TRACK(VADDPD, VMINPD, VPCMPEQQ)
	RET

// Predicates of VCMPPD.
#define LESS $1
#define AT_MOST $2

// CARRY relaxes one register of weights and of lengths at the offset AT. Y0, Y1
// and Y2 hold the weight, the length and the slack. It is Slack.Prefers, with Y7
// as the verdict.
#define CARRY(AT) \
	VADDPD    (SI)(AT*1), Y0, Y3  \
	VMOVUPD   (DI)(AT*1), Y4      \
	VADDPD    (R9)(AT*1), Y1, Y5  \
	VMOVUPD   (R8)(AT*1), Y6      \
	VMULPD    Y2, Y3, Y7          \
	VCMPPD    LESS, Y4, Y7, Y7    \
	VCMPPD    LESS, Y6, Y5, Y8    \
	VORPD     Y8, Y7, Y7          \
	VMULPD    Y2, Y4, Y8          \
	VCMPPD    AT_MOST, Y8, Y3, Y8 \
	VANDPD    Y8, Y7, Y7          \
	VBLENDVPD Y7, Y5, Y6, Y6      \
	VMINPD    Y4, Y3, Y3          \
	VMOVUPD   Y3, (DI)(AT*1)      \
	VMOVUPD   Y6, (R8)(AT*1)

// CLOSE sets the lanes of OUT in which the new path is at least a tie.
#define CLOSE(OFFSET, OUT) \
	VADDPD OFFSET(SI)(AX*1), Y0, OUT \
	VMULPD OFFSET(DI)(AX*1), Y2, Y8  \
	VCMPPD AT_MOST, Y8, OUT, OUT

// func carry64(best, bestLengths, onward, onwardLengths unsafe.Pointer, count int, weight, length, slack float64)
TEXT ·carry64(SB), NOSPLIT, $0-64
	MOVQ         best+0(FP), DI
	MOVQ         bestLengths+8(FP), R8
	MOVQ         onward+16(FP), SI
	MOVQ         onwardLengths+24(FP), R9
	MOVQ         count+32(FP), CX
	VBROADCASTSD weight+40(FP), Y0
	VBROADCASTSD length+48(FP), Y1
	VBROADCASTSD slack+56(FP), Y2
	LEAQ         -32(CX*8), CX
	LEAQ         -96(CX), DX
	XORQ         AX, AX
	JMP          test

	// Most paths are no tie, so four registers are tested before a length is read.
four:
	CLOSE(0, Y3)
	CLOSE(32, Y4)
	CLOSE(64, Y5)
	CLOSE(96, Y6)
	VORPD   Y4, Y3, Y3
	VORPD   Y6, Y5, Y5
	VORPD   Y5, Y3, Y3
	VTESTPD Y3, Y3
	JEQ     next
	CARRY(AX)
	LEAQ    32(AX), BX
	CARRY(BX)
	ADDQ    $32, BX
	CARRY(BX)
	ADDQ    $32, BX
	CARRY(BX)

next:
	ADDQ $128, AX

test:
	CMPQ AX, DX
	JLT  four

one:
	CMPQ AX, CX
	JGE  last
	CARRY(AX)
	ADDQ $32, AX
	JMP  one

last:
	CARRY(CX)
	VZEROUPPER
	RET

// MEET leaves in X0 the least sums of the vectors at DI and SI, lane by lane.
#define MEET(ADD, MIN) \
	VMOVDQU      (DI)(CX*1), Y0     \
	ADD          (SI)(CX*1), Y0, Y0 \
	XORQ         AX, AX             \
one:                                \
	VMOVDQU      (DI)(AX*1), Y1     \
	ADD          (SI)(AX*1), Y1, Y1 \
	MIN          Y1, Y0, Y0         \
	ADDQ         $32, AX            \
	CMPQ         AX, CX             \
	JLT          one                \
	VEXTRACTI128 $1, Y0, X1         \
	MIN          X1, X0, X0

// Orders of VPSHUFD.
#define SWAP_HALVES $0x4E
#define SWAP_NEIGHBOURS $0xB1

// func meet32(a, b unsafe.Pointer, count int) uint32
TEXT ·meet32(SB), NOSPLIT, $0-28
	MOVQ    a+0(FP), DI
	MOVQ    b+8(FP), SI
	MOVQ    count+16(FP), CX
	LEAQ    -32(CX*4), CX
	MEET(VPADDD, VPMINUD)
	VPSHUFD SWAP_HALVES, X0, X1
	VPMINUD X1, X0, X0
	VPSHUFD SWAP_NEIGHBOURS, X0, X1
	VPMINUD X1, X0, X0
	VMOVD   X0, AX
	MOVL    AX, ret+24(FP)
	VZEROUPPER
	RET

// func meet64(a, b unsafe.Pointer, count int) float64
TEXT ·meet64(SB), NOSPLIT, $0-32
	MOVQ    a+0(FP), DI
	MOVQ    b+8(FP), SI
	MOVQ    count+16(FP), CX
	LEAQ    -32(CX*8), CX
	MEET(VADDPD, VMINPD)
	VPSHUFD SWAP_HALVES, X0, X1
	VMINPD  X1, X0, X0
	VMOVSD  X0, ret+24(FP)
	VZEROUPPER
	RET

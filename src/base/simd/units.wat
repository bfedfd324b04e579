;; Looks at text 16 bytes at a time. After a change, run scripts/generate-simd.mjs.
;;
;; The input is at the start of the memory, `end` bytes long, and followed by 16 zero bytes.
(module
  (memory (export "memory") 3)

  ;; Whether any 16-bit unit has the bits of `wanted` under `mask`.
  (func (export "hasUnit") (param $end i32) (param $mask i32) (param $wanted i32) (result i32)
    (local $at i32)
    (local $found v128)
    (loop $next
      (local.set $found
        (v128.or
          (local.get $found)
          (i16x8.eq
            (v128.and (v128.load (local.get $at)) (i16x8.splat (local.get $mask)))
            (i16x8.splat (local.get $wanted)))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $at) (local.get $end))))
    (v128.any_true (local.get $found)))

  ;; Copies the input, whose units have `width` bytes, to `to`, with LF for each CRLF and `lone` for each other CR.
  ;; Returns the end of the copy.
  (func (export "joinLineEnds") (param $end i32) (param $width i32) (param $to i32) (param $lone i32) (result i32)
    (local $isWide i32)
    (local $unitMask i32)
    (local $from i32)
    (local $units v128)
    (local $returns i32)
    (local.set $isWide (i32.eq (local.get $width) (i32.const 2)))
    (local.set $unitMask (select (i32.const 0xffff) (i32.const 0xff) (local.get $isWide)))
    (loop $next
      (local.set $units (v128.load (local.get $from)))
      (v128.store (local.get $to) (local.get $units))
      ;; A bit for each byte that belongs to a CR.
      (local.set $returns
        (i8x16.bitmask
          (if (result v128) (local.get $isWide)
            (then (i16x8.eq (local.get $units) (i16x8.splat (i32.const 13))))
            (else (i8x16.eq (local.get $units) (i8x16.splat (i32.const 13)))))))
      (if (i32.eqz (local.get $returns))
        (then
          (local.set $from (i32.add (local.get $from) (i32.const 16)))
          (local.set $to (i32.add (local.get $to) (i32.const 16))))
        (else
          ;; Keep what comes before the first CR, and go on after it.
          (local.set $to (i32.add (local.get $to) (i32.ctz (local.get $returns))))
          (local.set $from (i32.add (local.get $from) (i32.add (i32.ctz (local.get $returns)) (local.get $width))))
          (if (i32.ne (i32.and (i32.load16_u (local.get $from)) (local.get $unitMask)) (i32.const 10))
            (then
              (i32.store16 (local.get $to) (local.get $lone))
              (local.set $to (i32.add (local.get $to) (local.get $width)))))))
      (br_if $next (i32.lt_u (local.get $from) (local.get $end))))
    ;; The last step may have gone into the zeros.
    (i32.sub (local.get $to) (i32.sub (local.get $from) (local.get $end)))))

/* The FLINT peer. Its `radix` module computes in limbs of the wanted base, so the digits need no
 * division and no conversion.
 *
 *     flint THREADS ROOT INDEX                   every decimal digit
 *     flint THREADS ROOT INDEX BASE AT COUNT     a window
 *
 * The number is ROOT^INDEX, or a Fibonacci number if ROOT is `fib`.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "flint.h"
#include "radix.h"

typedef radix_integer_struct integer;

static const char DIGITS[] = "0123456789abcdefghijklmnopqrstuvwxyz";

static radix_t radix;

static integer small(slong value) {
    integer n;
    radix_integer_init(&n, radix);
    radix_integer_set_si(&n, value, radix);
    return n;
}

static void swap(integer *a, integer *b) { FLINT_SWAP(integer, *a, *b); }
static void release(integer *n) { radix_integer_clear(n, radix); }
static void add(integer *to, const integer *a, const integer *b) { radix_integer_add(to, a, b, radix); }
static void sub(integer *to, const integer *a, const integer *b) { radix_integer_sub(to, a, b, radix); }
static void mul(integer *to, const integer *a, const integer *b) { radix_integer_mul(to, a, b, radix); }

/* n += 2 (-1)^k. */
static void add_signed_two(integer *n, ulong k) {
    integer two = small(k % 2 ? -2 : 2);
    add(n, n, &two);
    release(&two);
}

/* Two buffers take turns, so that each step reuses pages that are mapped already. */
static integer power(ulong root, ulong exponent) {
    integer n = small(1), spare = small(0), factor = small(root);
    for (int shift = FLINT_BIT_COUNT(exponent); shift-- > 0;) {
        mul(&spare, &n, &n);
        if ((exponent >> shift) % 2)
            mul(&n, &spare, &factor);
        else
            swap(&n, &spare);
    }
    release(&spare);
    release(&factor);
    return n;
}

/* The fast doubling of ../src/peer.rs: two squarings for each bit, and one product for the last. */
static integer fibonacci(ulong index) {
    integer previous = small(1), current = small(0), left = small(0), right = small(0);
    for (int shift = FLINT_BIT_COUNT(index); shift-- > 1;) {
        mul(&left, &current, &current);
        mul(&right, &previous, &previous);
        add(&previous, &left, &right);
        add(&left, &left, &left);
        add(&current, &left, &left);
        sub(&current, &current, &right);
        add_signed_two(&current, index >> shift >> 1);
        /* These are F(2k - 1) and F(2k + 1), and F(2k) takes the place of one of them. */
        sub((index >> shift) % 2 ? &previous : &current, &current, &previous);
    }
    if (index % 2) {
        add(&current, &current, &current);
        add(&left, &current, &previous);
        sub(&right, &current, &previous);
    } else {
        add(&left, &previous, &previous);
        add(&left, &left, &current);
        swap(&right, &current);
    }
    release(&previous);
    mul(&current, &left, &right);
    if (index % 2) add_signed_two(&current, index / 2);
    release(&left);
    release(&right);
    return current;
}

int main(int argc, char **argv) {
    int is_window = argc == 7;
    int base = is_window ? atoi(argv[4]) : 10;
    if ((argc != 4 && !is_window) || base < 2 || base > 36) {
        fputs("expected THREADS ROOT INDEX [BASE AT COUNT], with 2 <= BASE <= 36\n", stderr);
        return EXIT_FAILURE;
    }
    flint_set_num_threads(atoi(argv[1]));
    radix_init(radix, base, 0);
    ulong index = atoll(argv[3]);
    integer n = strcmp(argv[2], "fib") == 0 ? fibonacci(index) : power(atoll(argv[2]), index);

    if (is_window) {
        slong at = atoll(argv[5]), count = atoll(argv[6]);
        for (slong place = at - 1; place >= 0 && place >= at - count; place--)
            putchar(DIGITS[radix_integer_get_digit(&n, place, radix)]);
    } else {
        fputs(radix_get_str_decimal(NULL, n.d, n.size, 0, radix), stdout);
    }
    return putchar('\n') == EOF || fflush(stdout) == EOF ? EXIT_FAILURE : EXIT_SUCCESS;
}

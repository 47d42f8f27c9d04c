#include "runner.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 256, LONGEST_LINE = 2048 };

buffer held;

static struct field {
    bool is_real;
    double real;
    char text[48];
} fields[MOST_WORDS];
static size_t field_count;

static char *words[MOST_WORDS];
static size_t word_count, next_word;

static void require(bool holds, const char *complaint) {
    if (holds) return;
    fprintf(stderr, "%s\n", complaint);
    exit(2);
}

const char *word(void) {
    require(next_word < word_count, "a call has too few arguments");
    return words[next_word++];
}

uint64_t whole(void) { return strtoull(word(), NULL, 10); }

double real(void) { return strtod(word(), NULL); }

bool absent(void) {
    if (strcmp(word(), "-") == 0) return true;
    next_word--;
    return false;
}

static size_t list(uint64_t *as_wholes, float *as_reals) {
    if (absent()) return 0;
    size_t count = 0;
    for (char *item = strtok((char *)word(), ","); item; item = strtok(NULL, ","), count++) {
        require(count < MOST_ITEMS, "a list is too long");
        if (as_wholes) as_wholes[count] = strtoull(item, NULL, 10);
        if (as_reals) as_reals[count] = strtof(item, NULL);
    }
    return count;
}

size_t wholes(uint64_t items[MOST_ITEMS]) { return list(items, NULL); }

size_t reals(float items[MOST_ITEMS]) { return list(NULL, items); }

static struct field *add_field(void) {
    require(field_count < MOST_WORDS, "a result is too long");
    fields[field_count].is_real = false;
    return &fields[field_count++];
}

void put_word(const char *text) { snprintf(add_field()->text, sizeof fields->text, "%s", text); }

void put_whole(uint64_t value) { sprintf(add_field()->text, "%" PRIu64, value); }

void put_optional(bool present, uint64_t value) { present ? put_whole(value) : put_word("-"); }

void put_real(double value) {
    struct field *field = add_field();
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    field->is_real = true;
    field->real = value;
    sprintf(field->text, "%016" PRIx64, bits);
}

void damage(buffer *copy) {
    *copy = held;
    copy->length -= whole();
    if (!absent()) copy->bytes[whole()] ^= 0xff;
}

void put_held(bool with_checksum) {
    const uint8_t *end = held.bytes + held.length;
    put_whole(held.length);
    if (with_checksum) put_whole(end[-4] | end[-3] << 8 | end[-2] << 16 | (uint64_t)end[-1] << 24);
}

static bool meets(const struct field *field, const char *expected) {
    if (!field->is_real) return strcmp(field->text, expected) == 0;
    double due = strtod(expected, NULL);
    return fabs(field->real - due) <= 1e-5 * fmax(1, fabs(due));
}

/* Plays one call, and tells whether its result is the expected one. */
static bool play_line(char *line, int number, bool prints) {
    word_count = next_word = field_count = 0;
    for (char *each = strtok(line, " \r\n"); each; each = strtok(NULL, " \r\n")) {
        require(word_count < MOST_WORDS, "a line is too long");
        words[word_count++] = each;
    }
    requite_error error = {.position = SIZE_MAX};
    put_word("ok");
    requite_status status = play_call(word(), &error);
    if (status != REQUITE_OK) {
        field_count = 0;
        put_word("error");
        put_whole(status);
        put_optional(error.position != SIZE_MAX, error.position);
    }
    require(strcmp(word(), "=") == 0, "a call has too many arguments");

    bool met = word_count - next_word == field_count;
    for (size_t at = 0; met && at < field_count; at++) met = meets(&fields[at], word());
    if (prints) {
        printf("%d", number);
        for (size_t at = 0; at < field_count; at++) printf(" %s", fields[at].text);
        printf("\n");
    }
    if (!met) fprintf(stderr, "line %d: not the expected result. %s\n", number, error.message);
    return met;
}

static int last_restore;

static bool play(const char *path, int from, bool prints) {
    FILE *file = fopen(path, "r");
    require(file, "the scenario cannot be read");
    char line[LONGEST_LINE];
    bool all_met = true;
    for (int number = 1; fgets(line, sizeof line, file); number++) {
        if (number < from || line[0] < 'a' || line[0] > 'z') continue;
        if (strncmp(line, "restore ", 8) == 0) last_restore = number;
        all_met &= play_line(line, number, prints);
    }
    fclose(file);
    return all_met;
}

int main(int count, char **arguments) {
    require(count >= 3, "arguments: SCENARIO OUT_SNAPSHOT [IN_SNAPSHOT...]");
    bool all_met = play(arguments[1], 1, true);
    FILE *file = fopen(arguments[2], "wb");
    require(file && fwrite(held.bytes, 1, held.length, file) == held.length && fclose(file) == 0,
            "the snapshot cannot be written");
    for (int at = 3; at < count; at++) {
        require((file = fopen(arguments[at], "rb")), "a snapshot cannot be read");
        held.length = fread(held.bytes, 1, sizeof held.bytes, file);
        fclose(file);
        all_met &= play(arguments[1], last_restore, false);
    }
    return !all_met;
}

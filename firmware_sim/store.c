#include "store.h"

#include "board.h"
#include "meter.h"

/* TW_BUILTIN_MODEL is the name of an export. Only that model's parts are then linked. */
#ifdef TW_BUILTIN_MODEL
#define QUOTED(text) #text
#define HEADER_OF(name) QUOTED(name.h) /* NOLINT(bugprone-macro-parentheses) */
#define JOINED(name, suffix) name##suffix
#define SYMBOL_OF(name, suffix) JOINED(name, suffix)
#include HEADER_OF(TW_BUILTIN_MODEL)
#define PARTS SYMBOL_OF(TW_BUILTIN_MODEL, _parts)
#else
#define PARTS tw_all_parts
#endif

static tw_model model;
static bool is_open, is_loading;
static uint32_t expected_words, written_words;

static tw_status open_model(const void *bytes, size_t size) {
    meter_clear_stack();
    meter_begin();
    tw_status status = tw_model_open(&model, bytes, size, PARTS);
    meter_end(board_stack_pointer(), 0);
    is_open = status == TW_OK;
    return status;
}

static tw_status open_flash_or_builtin(size_t flash_bytes) {
    tw_status status = open_model(board.flash, flash_bytes);
#ifdef TW_BUILTIN_MODEL
    /* The array was compiled with the size that its own header states. */
    if (status != TW_OK)
        open_model(SYMBOL_OF(TW_BUILTIN_MODEL, _model), SIZE_MAX);
#endif
    return status;
}

void store_start(void) {
    is_loading = false;
    open_flash_or_builtin(store_capacity());
}

const tw_model *store_model(void) {
    return is_open ? &model : NULL;
}

uint32_t store_capacity(void) {
    return (uint32_t)((uintptr_t)board.flash_end - (uintptr_t)board.flash);
}

void store_begin(uint32_t size) {
    is_open = false;
    is_loading = true;
    expected_words = (size + 3) / 4;
    written_words = 0;
}

bool store_append(const uint32_t *words, uint32_t count) {
    if (!is_loading || count > expected_words - written_words)
        return false;
    for (uint32_t i = 0; i < count; i++, written_words++) {
        if (written_words * 4 % board.page_bytes == 0)
            board_flash_erase(board.flash + written_words);
        board_flash_write(board.flash + written_words, words[i]);
    }
    return true;
}

bool store_is_complete(void) {
    return is_loading && written_words == expected_words;
}

tw_status store_end(void) {
    is_loading = false;
    return open_flash_or_builtin((size_t)written_words * 4);
}

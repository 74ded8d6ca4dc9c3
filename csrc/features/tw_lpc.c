/* LPC cepstra as a kind of features. */
#include "features/tw_lpc.h"

#include "core/tw_fixed.h"
#include "core/tw_part.h"
#include "features/tw_movement.h"
#include "features/tw_window.h"

typedef struct {
    uint16_t order, reserved;
} lpc_tables;

/* The scratch is the lags, which the predictor replaces, then the windowed frame between its
 * margins. The recursions work where the frame was, and the shortest frame has room for them. */
static uint32_t lag_words(const tw_frontend *frontend, uint32_t order) {
    const bool is_short = order <= TW_TUNED_ORDER && frontend->cepstra <= TW_TUNED_ORDER;
    return 1 + (is_short ? TW_TUNED_ORDER : TW_MAX_ORDER);
}

static uint32_t check(const tw_model *model, const void *tables, uint32_t size) {
    const lpc_tables *lpc = tables;
    if (size < sizeof *lpc || lpc->order < 1 || lpc->order > TW_MAX_ORDER)
        return 0;
    return 4 * lag_words(model->frontend, lpc->order) +
           tw_align4(2 * (TW_MARGIN_BEFORE + (uint32_t)model->frontend->frame + TW_MARGIN_AFTER));
}

/* The log energy of what the predictor leaves. `error` is on the scale of the frame's energy, once
 * that is shifted up to fill 31 bits. */
static int16_t log_residual_q8(tw_frame_energy energy, int32_t error) {
    const uint32_t whole = (uint32_t)energy.scaled | 1;
    const int32_t gain_q8 = tw_log_q8(whole << (tw_leading_zeros(whole) - 1)) -
                            tw_log_q8(error > 0 ? (uint32_t)error : 0);
    return (int16_t)(energy.log_q8 > gain_q8 ? energy.log_q8 - gain_q8 : 0);
}

TW_INLINE void analyse_frame(const tw_model *model, const tw_frame *frame, void *scratch,
                             int16_t *features, bool measures_residual) {
    const tw_frontend *frontend = model->frontend;
    const uint32_t order = ((const lpc_tables *)model->features_tables)->order;
    int32_t *lags = scratch, *predictor_q16 = scratch, *work = lags + lag_words(frontend, order);
    int16_t *windowed = (int16_t *)work + TW_MARGIN_BEFORE;

    const tw_frame_energy energy = tw_window(frontend, frame, windowed);
    features[frontend->cepstra] = energy.log_q8;
    lags[0] = energy.scaled;
    tw_autocorrelate(windowed, frontend->frame, order, lags);
    const uint32_t reached = tw_predictor(lags, order, work, predictor_q16);
    if (measures_residual)
        features[frontend->cepstra] = log_residual_q8(energy, work[0]);
    tw_cepstra(predictor_q16, reached, work, frontend->cepstra, features);
}

static void analyse(const tw_model *model, const tw_frame *frame, void *scratch,
                    int16_t *features) {
    analyse_frame(model, frame, scratch, features, false);
}

static void analyse_residual(const tw_model *model, const tw_frame *frame, void *scratch,
                             int16_t *features) {
    analyse_frame(model, frame, scratch, features, true);
}

const tw_part tw_part_lpc = {
    .kind = TW_PART_FEATURES,
    .tag = TW_TAG('L', 'P', 'C', 'C'),
    .check = check,
    .analyse = analyse,
    .movement = tw_sum_steps,
};

/* Hum and other steady tones are predictable, so they add almost nothing to this one's energy. */
const tw_part tw_part_residual = {
    .kind = TW_PART_FEATURES,
    .tag = TW_TAG('L', 'P', 'C', 'R'),
    .check = check,
    .analyse = analyse_residual,
    .movement = tw_sum_bends,
};

/* LPC cepstra as a kind of features. */
#include "tw_lpc.h"

#include "tw_part.h"
#include "tw_window.h"

typedef struct {
    uint16_t order, reserved;
} lpc_tables;

static uint32_t check(const tw_model *model, const void *tables, uint32_t size) {
    const lpc_tables *lpc = tables;
    if (size < sizeof *lpc || lpc->order < 1 || lpc->order > TW_MAX_ORDER)
        return 0;
    return 4 * (lpc->order + 1U + (model->frontend->frame + 1U) / 2 + 16);
}

static void analyse(const tw_model *model, const tw_frame *frame, void *scratch,
                    int16_t *features) {
    const tw_frontend *frontend = model->frontend;
    const uint32_t order = ((const lpc_tables *)model->features_tables)->order;
    int32_t *lags = scratch, *work = lags + order + 1, *predictor_q16 = work + TW_MAX_ORDER;
    int16_t *windowed = (int16_t *)work;

    const int32_t exponent = tw_window(frontend, frame, windowed);
    tw_autocorrelate(windowed, frontend->frame, order, lags);
    features[frontend->cepstra] = tw_log_energy_q8((uint32_t)lags[0], exponent);
    for (uint32_t i = 0; i < TW_MAX_ORDER; i++)
        predictor_q16[i] = 0;
    tw_predictor(lags, order, work, predictor_q16);
    tw_cepstra(predictor_q16, frontend->cepstra, work, features);
}

const tw_part tw_part_lpc = {
    .tag = TW_TAG('L', 'P', 'C', 'C'), .check = check, .analyse = analyse};

/* An ALSA input that offers only RATE and CHANNELS, as much hardware does, and reads FIFO. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: ALSA's headers need POSIX. */
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>

#ifndef FIFO
#define FIFO "microphone"
#define RATE 48000
#define CHANNELS 2
#endif

static int nothing(snd_pcm_ioplug_t *io) {
    (void)io;
    return 0;
}

/* A period is always ready; reading it is what waits. */
static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t *io) {
    return (snd_pcm_sframes_t)((io->appl_ptr + io->period_size) % io->buffer_size);
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t frames) {
    size_t frame_bytes = sizeof(short) * CHANNELS;
    char *first = (char *)areas->addr + offset * frame_bytes;
    return (snd_pcm_sframes_t)fread(first, frame_bytes, frames, io->private_data);
}

static const snd_pcm_ioplug_callback_t callbacks = {
    .start = nothing, .stop = nothing, .pointer = pointer, .transfer = transfer};

static void only(snd_pcm_ioplug_t *io, int parameter, unsigned value) {
    snd_pcm_ioplug_set_param_list(io, parameter, 1, &value);
}

SND_PCM_PLUGIN_DEFINE_FUNC(fixed) {
    (void)root, (void)conf;
    snd_pcm_ioplug_t *io = calloc(1, sizeof *io);
    if (!io)
        return -ENOMEM;
    io->version = SND_PCM_IOPLUG_VERSION;
    io->name = "fixed";
    io->callback = &callbacks;
    io->private_data = fopen(FIFO, "rb");
    io->poll_fd = open("/dev/zero", O_RDONLY);
    io->poll_events = POLLIN;
    int status = snd_pcm_ioplug_create(io, name, stream, mode);
    if (status < 0) {
        free(io);
        return status;
    }
    only(io, SND_PCM_IOPLUG_HW_ACCESS, SND_PCM_ACCESS_RW_INTERLEAVED);
    only(io, SND_PCM_IOPLUG_HW_FORMAT, SND_PCM_FORMAT_S16);
    only(io, SND_PCM_IOPLUG_HW_CHANNELS, CHANNELS);
    only(io, SND_PCM_IOPLUG_HW_RATE, RATE);
    snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIOD_BYTES, 256, 8192);
    snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIODS, 2, 16);
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): ALSA holds `io` until the process ends. */
    *pcmp = io->pcm;
    return 0;
}

SND_PCM_PLUGIN_SYMBOL(fixed)

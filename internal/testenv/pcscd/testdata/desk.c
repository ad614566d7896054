/* A libpcsclite for tests. It hands each call to the real one, at the path REAL,
 * and adds the habits of other systems and readers that FOLDER/settings lists.
 * It reads that file at each call, and logs each command to FOLDER/log. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <PCSC/winscard.h>

#define real(function) ((typeof(&function))dlsym(dlopen(REAL, RTLD_NOW), #function))

enum { MAX_NAMES = 8, MAX_CARDS = 64, FIRST_FOREIGN_HANDLE = 1 };

/* A T=1 card whose historical bytes are "Foreign". */
static const BYTE foreign_atr[] = {0x3B, 0x87, 0x01, 'F', 'o', 'r', 'e', 'i', 'g', 'n', 0xD8};

struct names {
	int count;
	char name[MAX_NAMES][MAX_READERNAME];
};

struct settings {
	struct names foreign, unplugged;
	long idle, clock; /* milliseconds */
	long uncounted, extended_code, extended_by_size, extended_arrives, extended_resets, broken_code;
};

static struct settings settings(void) {
	struct settings s = {0};
	char key[32], value[MAX_READERNAME];
	FILE *file = fopen(FOLDER "/settings", "re");

	while (fscanf(file, "%31s %127[^\n]", key, value) == 2) {
		if (!strcmp(key, "foreign")) strcpy(s.foreign.name[s.foreign.count++], value);
		if (!strcmp(key, "unplugged")) strcpy(s.unplugged.name[s.unplugged.count++], value);
		if (!strcmp(key, "idle")) s.idle = atol(value);
		if (!strcmp(key, "clock")) s.clock = atol(value);
		if (!strcmp(key, "uncounted")) s.uncounted = atol(value);
		if (!strcmp(key, "extended-code")) s.extended_code = atol(value);
		if (!strcmp(key, "extended-by-size")) s.extended_by_size = atol(value);
		if (!strcmp(key, "extended-arrives")) s.extended_arrives = atol(value);
		if (!strcmp(key, "extended-resets")) s.extended_resets = atol(value);
		if (!strcmp(key, "broken-code")) s.broken_code = atol(value);
	}
	fclose(file);
	return s;
}

static int has(const struct names *names, const char *name) {
	for (int i = 0; i < names->count; i++)
		if (!strcmp(names->name[i], name))
			return 1;
	return 0;
}

static long now(const struct settings *s) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1000 + t.tv_nsec / 1000000 + s->clock;
}

/* A connection. A free place has the handle 0. */
static struct card {
	SCARDHANDLE handle;
	char reader[MAX_READERNAME];
	int foreign, in_transaction, was_reset;
	long last_used;
} cards[MAX_CARDS];

static pthread_mutex_t cards_lock = PTHREAD_MUTEX_INITIALIZER;

/* find returns the connection with the handle, or NULL. */
static struct card *find(SCARDHANDLE handle) {
	for (struct card *c = cards; c < cards + MAX_CARDS; c++)
		if (c->handle == handle)
			return c;
	return NULL;
}

/* reset resets the card behind the program's back, and ends its transaction. */
static void reset(struct card *c) {
	DWORD protocol;
	if (!c->foreign && c->in_transaction)
		real(SCardEndTransaction)(c->handle, SCARD_RESET_CARD);
	else if (!c->foreign)
		real(SCardReconnect)(c->handle, SCARD_SHARE_SHARED, SCARD_PROTOCOL_ANY, SCARD_RESET_CARD, &protocol);
	c->in_transaction = 0;
	c->was_reset = 1;
}

/* use tells whether the connection still works. An idle card is reset only
 * now, which its own program cannot tell from a reset in time. */
static LONG use(struct card *c, const struct settings *s) {
	if (!c)
		return SCARD_E_INVALID_HANDLE;
	if (has(&s->unplugged, c->reader))
		return SCARD_E_READER_UNAVAILABLE;
	if (s->idle && c->in_transaction && now(s) - c->last_used > s->idle)
		reset(c);
	c->last_used = now(s);
	return c->was_reset ? SCARD_W_RESET_CARD : SCARD_S_SUCCESS;
}

LONG SCardEstablishContext(DWORD scope, LPCVOID reserved1, LPCVOID reserved2, LPSCARDCONTEXT context) {
	return real(SCardEstablishContext)(scope, reserved1, reserved2, context);
}

LONG SCardReleaseContext(SCARDCONTEXT context) { return real(SCardReleaseContext)(context); }

/* The foreign readers come first. The caller's buffer must be large enough. */
LONG SCardListReaders(SCARDCONTEXT context, LPCSTR groups, LPSTR list, LPDWORD size) {
	struct settings s = settings();
	char own[16 * MAX_READERNAME] = "", *end = list;
	DWORD own_size = sizeof own;

	LONG code = real(SCardListReaders)(context, groups, own, &own_size);
	if (code != SCARD_S_SUCCESS && code != SCARD_E_NO_READERS_AVAILABLE)
		return code;
	for (int i = 0; i < s.foreign.count; i++)
		if (!has(&s.unplugged, s.foreign.name[i]))
			end = stpcpy(end, s.foreign.name[i]) + 1;
	for (char *name = own; *name; name += strlen(name) + 1)
		if (!has(&s.unplugged, name))
			end = stpcpy(end, name) + 1;
	*end = 0;
	*size = end - list + 1;
	return end == list ? SCARD_E_NO_READERS_AVAILABLE : SCARD_S_SUCCESS;
}

static LONG foreign_state(SCARD_READERSTATE *state, DWORD timeout) {
	state->dwEventState = SCARD_STATE_PRESENT;
	state->cbAtr = sizeof foreign_atr;
	memcpy(state->rgbAtr, foreign_atr, sizeof foreign_atr);
	if (state->dwCurrentState & SCARD_STATE_PRESENT) {
		usleep(timeout * 1000);
		return SCARD_E_TIMEOUT;
	}
	state->dwEventState |= SCARD_STATE_CHANGED;
	return SCARD_S_SUCCESS;
}

/* It takes one reader at a time. */
LONG SCardGetStatusChange(SCARDCONTEXT context, DWORD timeout, SCARD_READERSTATE *state, DWORD count) {
	struct settings s = settings();
	if (count != 1)
		return SCARD_E_UNSUPPORTED_FEATURE;
	if (has(&s.unplugged, state->szReader))
		return SCARD_E_UNKNOWN_READER;
	if (has(&s.foreign, state->szReader))
		return foreign_state(state, timeout);
	LONG code = real(SCardGetStatusChange)(context, timeout, state, count);
	if (s.uncounted)
		state->dwEventState &= 0xFFFF;
	return code;
}

LONG SCardConnect(SCARDCONTEXT context, LPCSTR reader, DWORD share, DWORD protocols, LPSCARDHANDLE handle, LPDWORD protocol) {
	static SCARDHANDLE next_foreign = FIRST_FOREIGN_HANDLE;
	struct settings s = settings();
	int foreign = has(&s.foreign, reader);

	if (has(&s.unplugged, reader))
		return SCARD_E_UNKNOWN_READER;
	LONG code = foreign ? SCARD_S_SUCCESS : real(SCardConnect)(context, reader, share, protocols, handle, protocol);
	if (code != SCARD_S_SUCCESS)
		return code;
	pthread_mutex_lock(&cards_lock);
	if (foreign) {
		*handle = next_foreign++;
		*protocol = SCARD_PROTOCOL_T1;
	}
	struct card *c = find(0);
	if (c) {
		*c = (struct card){.handle = *handle, .foreign = foreign};
		strcpy(c->reader, reader);
	}
	pthread_mutex_unlock(&cards_lock);
	return c ? SCARD_S_SUCCESS : SCARD_E_NO_MEMORY;
}

LONG SCardReconnect(SCARDHANDLE handle, DWORD share, DWORD protocols, DWORD initialization, LPDWORD protocol) {
	struct settings s = settings();
	struct card *c = find(handle);
	LONG code = use(c, &s);
	if (code != SCARD_S_SUCCESS && code != SCARD_W_RESET_CARD)
		return code;
	c->was_reset = 0;
	*protocol = SCARD_PROTOCOL_T1;
	return c->foreign ? SCARD_S_SUCCESS : real(SCardReconnect)(handle, share, protocols, initialization, protocol);
}

LONG SCardDisconnect(SCARDHANDLE handle, DWORD disposition) {
	struct card *c = find(handle);
	if (!c)
		return SCARD_E_INVALID_HANDLE;
	LONG code = c->foreign ? SCARD_S_SUCCESS : real(SCardDisconnect)(handle, disposition);
	pthread_mutex_lock(&cards_lock);
	c->handle = 0;
	pthread_mutex_unlock(&cards_lock);
	return code;
}

LONG SCardBeginTransaction(SCARDHANDLE handle) {
	struct settings s = settings();
	struct card *c = find(handle);
	LONG code = use(c, &s);
	if (code == SCARD_S_SUCCESS && !c->foreign)
		code = real(SCardBeginTransaction)(handle);
	if (code == SCARD_S_SUCCESS) {
		c->in_transaction = 1;
		c->last_used = now(&s);
	}
	return code;
}

LONG SCardEndTransaction(SCARDHANDLE handle, DWORD disposition) {
	struct settings s = settings();
	struct card *c = find(handle);
	LONG code = use(c, &s);
	if (code != SCARD_S_SUCCESS)
		return code;
	c->in_transaction = 0;
	return c->foreign ? SCARD_S_SUCCESS : real(SCardEndTransaction)(handle, disposition);
}

/* As on Windows, it counts as a use of the card. A foreign card tells nothing. */
LONG SCardStatus(SCARDHANDLE handle, LPSTR names, LPDWORD names_size, LPDWORD state, LPDWORD protocol, LPBYTE atr, LPDWORD atr_size) {
	struct settings s = settings();
	struct card *c = find(handle);
	LONG code = use(c, &s);
	if (code != SCARD_S_SUCCESS || c->foreign)
		return code;
	return real(SCardStatus)(handle, names, names_size, state, protocol, atr, atr_size);
}

static void log_command(const char *reader, LPCBYTE command, DWORD size) {
	pthread_mutex_lock(&cards_lock);
	FILE *file = fopen(FOLDER "/log", "ae");
	fprintf(file, "%s\t", reader);
	for (DWORD i = 0; i < size; i++)
		fprintf(file, "%02X", command[i]);
	fprintf(file, "\n");
	fclose(file);
	pthread_mutex_unlock(&cards_lock);
}

/* The foreign card finds nothing to select, and knows no other instruction. */
static LONG foreign_answer(LPCBYTE command, LPBYTE response, LPDWORD size) {
	memcpy(response, command[1] == 0xA4 ? "\x6A\x82" : "\x6D\x00", 2);
	*size = 2;
	return SCARD_S_SUCCESS;
}

LONG SCardTransmit(SCARDHANDLE handle, const SCARD_IO_REQUEST *send, LPCBYTE command, DWORD command_size,
	SCARD_IO_REQUEST *receive, LPBYTE response, LPDWORD response_size) {
	struct settings s = settings();
	struct card *c = find(handle);
	LONG code = use(c, &s);
	if (code != SCARD_S_SUCCESS)
		return code;
	log_command(c->reader, command, command_size);
	if (s.broken_code)
		return s.broken_code;
	if (c->foreign)
		return foreign_answer(command, response, response_size);

	int fails = s.extended_code && command_size >= (s.extended_by_size ? 262 : 7) && command[4] == 0;
	if (!fails || s.extended_arrives)
		code = real(SCardTransmit)(handle, send, command, command_size, receive, response, response_size);
	c->last_used = now(&s);
	if (fails && s.extended_resets)
		reset(c);
	return fails ? s.extended_code : code;
}

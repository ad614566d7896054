/* A CT-API library for tests. It logs each call to FOLDER/log, and takes its
 * answers in turn from FOLDER/answers: a return code and hex bytes a line. */
#include <stdio.h>

#ifdef _WIN32
#include <string.h>
#include <windows.h>

/* The DLL is built before the tests run, so FOLDER is the one that it lies in. */
static FILE *open_file(const char *name, const char *mode) {
	extern IMAGE_DOS_HEADER __ImageBase;
	char path[4096];

	GetModuleFileNameA((HMODULE)&__ImageBase, path, sizeof path / 2);
	strcpy(strrchr(path, '\\'), name);
	return fopen(path, mode);
}
#else
#define WINAPI
#define open_file(name, mode) fopen(FOLDER name, mode)
#endif

enum { ERR_INVALID = -1, ERR_CT = -8, ERR_MEMORY = -11, HOST = 2, LAST_PORT = 9 };

static FILE *answers, *calls;
static unsigned short opened;

/* Only the low byte of the register is the result. The rest is filled, so that
 * a caller which takes the result for an int is found out. */
static int result(int code) { return 0x5A5A5A00 | (code & 0xFF); }

int WINAPI CT_init(unsigned short ctn, unsigned short pn) {
	if (answers || pn > LAST_PORT)
		return result(ERR_CT);
	answers = open_file("/answers", "rb");
	calls = open_file("/log", "wb");
	setbuf(calls, NULL);
	opened = ctn;
	fprintf(calls, "init %u %u\n", ctn, pn);
	return result(0);
}

int WINAPI CT_data(unsigned short ctn, unsigned char *dad, unsigned char *sad, unsigned short lenc,
	unsigned char *command, unsigned short *lenr, unsigned char *response) {
	static char line[1 << 17];
	int code, at, width;
	unsigned short n = 0;
	unsigned char byte;

	if (!answers || ctn != opened || *sad != HOST)
		return result(ERR_INVALID);
	fprintf(calls, "%u ", *dad);
	for (int i = 0; i < lenc; i++)
		fprintf(calls, "%02X", command[i]);
	fprintf(calls, "\n");

	if (!fgets(line, sizeof line, answers) || sscanf(line, "%d%n", &code, &at) != 1)
		return result(ERR_CT);
	for (; sscanf(line + at, "%2hhx%n", &byte, &width) == 1; at += width) {
		if (n == *lenr)
			return result(ERR_MEMORY);
		response[n++] = byte;
	}
	*lenr = n;
	*sad = *dad;
	*dad = HOST;
	return result(code);
}

int WINAPI CT_close(unsigned short ctn) {
	if (!answers || ctn != opened)
		return result(ERR_INVALID);
	fprintf(calls, "close\n");
	fclose(answers);
	fclose(calls);
	answers = NULL;
	return result(0);
}

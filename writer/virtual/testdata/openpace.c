/*
 * A terminal whose cryptography is all OpenPACE's: openpace CAN
 *
 * It writes each command as a line of hex, and reads the answer as one. It runs
 * PACE by the card's EF.CardAccess, reads EF.GDO under it, and ends with a line
 * that begins with "=" and tells the outcome.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <eac/eac.h>
#include <eac/pace.h>

static unsigned char answer[512];

static void require(int ok, const char *what)
{
	if (!ok) {
		printf("= failed: %s\n", what);
		exit(1);
	}
}

static void print_hex(const BUF_MEM *b)
{
	for (size_t i = 0; i < b->length; i++)
		printf("%02X", (unsigned char)b->data[i]);
}

static BUF_MEM *buffer(const void *data, size_t length)
{
	BUF_MEM *b = BUF_MEM_new();
	require(b && BUF_MEM_grow(b, length), "memory");
	memcpy(b->data, data, length);
	return b;
}

/* transmit ends the command's line, and returns the length of the answer's data. */
static size_t transmit(const char *name)
{
	char line[2 * sizeof answer];
	size_t n = 0;

	printf("\n");
	fflush(stdout);
	require(fgets(line, sizeof line, stdin) != NULL, name);
	while (sscanf(line + 2 * n, "%2hhX", &answer[n]) == 1)
		n++;
	require(n >= 2, name);
	if (answer[n - 2] != 0x90 || answer[n - 1] != 0x00) {
		printf("= %s gave %02X%02X\n", name, answer[n - 2], answer[n - 1]);
		exit(0);
	}
	return n - 2;
}

/* step sends one object in a template, and returns the one with the next tag. */
static BUF_MEM *step(const char *name, int class, int tag, const BUF_MEM *value)
{
	require(value != NULL, name);
	printf("%02X860000%02zX7C%02zX%02X%02zX", class, value->length + 4, value->length + 2, tag, value->length);
	print_hex(value);
	printf("00");
	size_t n = transmit(name);
	require(n > 4 && answer[0] == 0x7C && answer[1] == n - 2 && answer[2] == tag + 1 && answer[3] == n - 4, name);
	return buffer(answer + 4, n - 4);
}

static void run_pace(EAC_CTX *ctx, const char *can)
{
	printf("00B09C0000");
	size_t n = transmit("EF.CardAccess");
	require(EAC_CTX_init_ef_cardaccess(answer, n, ctx), "EF.CardAccess");
	printf("0022C1A412800A04007F0007020204020283010284010D");
	transmit("MSE SET");

	printf("10860000027C0000");
	require(transmit("the nonce") == 20 && !memcmp(answer, "\x7C\x12\x80\x10", 4), "the nonce");
	require(PACE_STEP2_dec_nonce(ctx, PACE_SEC_new(can, strlen(can), PACE_CAN), buffer(answer + 4, 16)), "the nonce");

	BUF_MEM *point = step("the mapping", 0x10, 0x81, PACE_STEP3A_generate_mapping_data(ctx));
	require(PACE_STEP3A_map_generator(ctx, point), "the mapping");
	point = step("the agreement", 0x10, 0x83, PACE_STEP3B_generate_ephemeral_key(ctx));
	require(PACE_STEP3B_compute_shared_secret(ctx, point) && PACE_STEP3C_derive_keys(ctx), "the agreement");
	BUF_MEM *token = step("the token", 0x00, 0x85, PACE_STEP3D_compute_authentication_token(ctx, point));
	require(PACE_STEP3D_verify_authentication_token(ctx, token) == 1, "the card's token");
	require(EAC_CTX_set_encryption_ctx(ctx, EAC_ID_PACE), "the session");
}

static void read_gdo(EAC_CTX *ctx)
{
	/* The padded header, and the object for Le. */
	static const unsigned char covered[] = {0x0C, 0xB0, 0x82, 0x00, 0x80, [16] = 0x97, 0x02, 0x00, 0x00};

	require(EAC_increment_ssc(ctx), "the counter");
	BUF_MEM *mac = EAC_authenticate(ctx, EAC_add_iso_pad(ctx, buffer(covered, sizeof covered)));
	require(mac != NULL, "the MAC");
	printf("0CB0820000000E970200008E08");
	print_hex(mac);
	printf("0000");

	/* The answer has the content, which only a contactless card enciphers, then the status and the MAC. */
	size_t n = transmit("EF.GDO");
	require(n > 2 && n == 2u + answer[1] + 4 + 10, "EF.GDO");
	require(EAC_increment_ssc(ctx), "the counter");
	require(EAC_verify_authentication(ctx, EAC_add_iso_pad(ctx, buffer(answer, n - 10)), buffer(answer + n - 8, 8)) == 1, "the card's MAC");
	BUF_MEM *content = buffer(answer + 2, answer[1]);
	if (answer[0] == 0x87)
		content = EAC_remove_iso_pad(EAC_decrypt(ctx, buffer(answer + 3, answer[1] - 1)));
	require(content != NULL, "the cryptogram");
	printf("= EF.GDO is ");
	print_hex(content);
	printf("\n");
}

int main(int argc, char **argv)
{
	require(argc == 2, "give the CAN");
	EAC_init();
	EAC_CTX *ctx = EAC_CTX_new();
	require(ctx != NULL, "memory");
	run_pace(ctx, argv[1]);
	read_gdo(ctx);
	return 0;
}

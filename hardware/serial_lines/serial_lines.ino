// Sends photo-eyes, a door and a thermistor to EdgeMonitor's serial-lines source, at 115200 baud.

const unsigned long DEBOUNCE_MS = 10;
const unsigned long REPORT_EVERY_MS = 10000;

const uint8_t THERMISTOR_PIN = A0;
const float FIXED_OHMS = 10000;
const float THERMISTOR_OHMS_AT_25_C = 10000;
const float THERMISTOR_BETA = 3950;
const float ZERO_C_IN_KELVIN = 273.15;

struct Input {
  const char *lineStart;
  uint8_t pin;
  uint8_t onLevel;
  bool isOn;
  unsigned long agreedAtMs;
};

Input inputs[] = {
  {"{\"eye\":\"pe1\",\"blocked\":", 2, LOW, false, 0},
  {"{\"eye\":\"pe2\",\"blocked\":", 3, LOW, false, 0},
  {"{\"eye\":\"pe3\",\"blocked\":", 4, LOW, false, 0},
  {"{\"contact\":\"door\",\"on\":", 5, HIGH, false, 0},
};

unsigned long reportedAtMs;

void sendLevel(const Input &input) {
  Serial.print(input.lineStart);
  Serial.println(input.isOn ? "true}" : "false}");
}

void sendTemperature() {
  const int count = analogRead(THERMISTOR_PIN);

  // With no reading, the gateway reports the probe as silent.
  if (count < 5 || count > 1018) {
    Serial.println("# t1 is open or shorted");
    return;
  }

  const float ohms = FIXED_OHMS * count / (1023 - count);
  const float kelvin = 1 / (1 / (ZERO_C_IN_KELVIN + 25) + log(ohms / THERMISTOR_OHMS_AT_25_C) / THERMISTOR_BETA);
  Serial.print("t1,");
  Serial.println(kelvin - ZERO_C_IN_KELVIN, 2);
}

// Levels are repeated, for a gateway that has started since they last changed.
void report() {
  reportedAtMs = millis();
  for (const Input &input : inputs) sendLevel(input);
  sendTemperature();
}

void setup() {
  Serial.begin(115200);
  for (Input &input : inputs) pinMode(input.pin, INPUT_PULLUP);
  delay(DEBOUNCE_MS);
  for (Input &input : inputs) input.isOn = digitalRead(input.pin) == input.onLevel;
  report();
}

void loop() {
  const unsigned long nowMs = millis();
  for (Input &input : inputs) {
    if ((digitalRead(input.pin) == input.onLevel) == input.isOn) {
      input.agreedAtMs = nowMs;
    } else if (nowMs - input.agreedAtMs >= DEBOUNCE_MS) {
      input.isOn = !input.isOn;
      input.agreedAtMs = nowMs;
      sendLevel(input);
    }
  }

  if (nowMs - reportedAtMs >= REPORT_EVERY_MS) report();
}

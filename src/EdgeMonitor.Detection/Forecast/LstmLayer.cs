namespace EdgeMonitor.Detection.Forecast;

/// <summary>
/// One layer, unrolled over a sequence. Its parameters are a row for each input, a row for each unit, then the bias;
/// a row holds the input, forget, candidate and output gates in turn.
/// </summary>
internal sealed class LstmLayer(int inputs, int units, int steps)
{
    // Each step's input, followed by the output of the step before.
    private readonly float[] _joined = new float[(steps + 1) * (inputs + units)];
    private readonly float[] _gates = new float[steps * 4 * units];
    private readonly float[] _cells = new float[(steps + 1) * units];
    private readonly float[] _squashed = new float[steps * units];
    private readonly float[] _joinedGradients = new float[(steps + 1) * (inputs + units)];
    private readonly float[] _gateGradient = new float[4 * units];
    private readonly float[] _cellGradient = new float[units];

    public int ParameterCount => (inputs + units + 1) * 4 * units;

    private int Joined => inputs + units;

    public Span<float> Input(int step) => _joined.AsSpan(step * Joined, inputs);

    public Span<float> Output(int step) => _joined.AsSpan(((step + 1) * Joined) + inputs, units);

    public Span<float> InputGradient(int step) => _joinedGradients.AsSpan(step * Joined, inputs);

    public void Forward(ReadOnlySpan<float> parameters)
    {
        for (var step = 0; step < steps; step++)
        {
            var gates = _gates.AsSpan(step * 4 * units, 4 * units);
            parameters[^gates.Length..].CopyTo(gates);
            Kernels.MultiplyAdd(_joined.AsSpan(step * Joined, Joined), parameters, gates);
            Kernels.Sigmoid(gates[..(2 * units)]);
            Kernels.Tanh(gates.Slice(2 * units, units));
            Kernels.Sigmoid(gates[(3 * units)..]);

            var squashed = _squashed.AsSpan(step * units, units);
            for (var unit = 0; unit < units; unit++)
            {
                var input = gates[unit];
                var forget = gates[units + unit];
                var candidate = gates[(2 * units) + unit];
                var cell = (forget * _cells[(step * units) + unit]) + (input * candidate);
                _cells[((step + 1) * units) + unit] = cell;
                squashed[unit] = cell;
            }
            Kernels.Tanh(squashed);
            var output = Output(step);
            for (var unit = 0; unit < units; unit++)
                output[unit] = gates[(3 * units) + unit] * squashed[unit];
        }
    }

    /// <summary>
    /// Backpropagation through time, from the gradient of every step's output. Adds to <paramref name="gradient"/>.
    /// </summary>
    public void Backward(ReadOnlySpan<float> parameters, ReadOnlySpan<float> outputGradients, Span<float> gradient)
    {
        Array.Clear(_cellGradient);
        for (var step = steps - 1; step >= 0; step--)
        {
            var gates = _gates.AsSpan(step * 4 * units, 4 * units);
            var fromNextStep = _joinedGradients.AsSpan(((step + 1) * Joined) + inputs, units);
            for (var unit = 0; unit < units; unit++)
            {
                var input = gates[unit];
                var forget = gates[units + unit];
                var candidate = gates[(2 * units) + unit];
                var output = gates[(3 * units) + unit];
                var squashed = _squashed[(step * units) + unit];
                var ofOutput = outputGradients[(step * units) + unit] + fromNextStep[unit];
                var ofCell = _cellGradient[unit] + (ofOutput * output * (1 - (squashed * squashed)));
                _gateGradient[unit] = ofCell * candidate * input * (1 - input);
                _gateGradient[units + unit] = ofCell * _cells[(step * units) + unit] * forget * (1 - forget);
                _gateGradient[(2 * units) + unit] = ofCell * input * (1 - (candidate * candidate));
                _gateGradient[(3 * units) + unit] = ofOutput * squashed * output * (1 - output);

                // Left to fade further, it would become a subnormal number, on which arithmetic is very slow.
                _cellGradient[unit] = Math.Abs(ofCell) < 1e-20f ? 0 : ofCell * forget;
            }

            Kernels.AddScaled(gradient[^gates.Length..], _gateGradient, 1);
            Kernels.Backpropagate(
                _joined.AsSpan(step * Joined, Joined),
                parameters,
                _gateGradient,
                gradient,
                _joinedGradients.AsSpan(step * Joined, Joined)
            );
        }
    }
}
